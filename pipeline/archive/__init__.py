"""Works on what a store holds: it lists, extends, removes, exports, imports and reruns.

It may import study/ and the folders below that.
"""
