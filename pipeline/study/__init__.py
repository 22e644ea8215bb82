"""Says which runs a study or a comparison needs, has them done, and works out what they mean.

It returns values and draws nothing; it may import run/, tracking/, store/ and config/.
"""
