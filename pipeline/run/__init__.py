"""Does one tracked search, proof or hunt, and has the processes that do many.

It may import tracking/, store/ and config/.
"""
