"""The store: its folder, its databases, their locks and their upgrades."""
