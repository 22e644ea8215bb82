"""Figures that others have published, for comparison. No search reads them."""

PAPER = "Cervantes-Ojeda, Gómez-Fuentes and Rubio-Montiel, arXiv 2405.01811"
PUBLIC_RECORDS = "Mendoza Villar and Rubio-Montiel, github.com/richi1325/graph-invariants-visualizer"

# fmt: off
# The paper's Table 1, after Abrams and Berman (2014) and Araujo-Pardo and Rubio-Montiel (2017).
PUBLISHED_LOWER = {
    2: 1, 3: 3, 4: 4, 5: 6, 6: 7, 7: 10, 8: 11, 9: 12, 10: 13, 11: 14, 12: 19, 13: 26, 14: 27, 15: 28, 16: 29,
    17: 30, 18: 31, 19: 32, 20: 33, 21: 42, 22: 43, 23: 44, 24: 45, 25: 46, 26: 47, 27: 48, 28: 49, 29: 50, 30: 51,
    31: 93,
}
PUBLISHED_UPPER = {
    2: 1, 3: 3, 4: 4, 5: 6, 6: 7, 7: 10, 8: 14, 9: 18, 10: 22, 11: 25, 12: 28, 13: 31, 14: 34, 15: 37, 16: 40,
    17: 45, 18: 51, 19: 57, 20: 63, 21: 70, 22: 74, 23: 78, 24: 82, 25: 86, 26: 90, 27: 94, 28: 98, 29: 102,
    30: 106, 31: 116,
}

# The paper's Table 2: the n at which its Rank GA improved on Table 1.
PAPER_GA = {
    9: 13, 10: 16, 11: 18, 12: 21, 17: 32, 18: 35, 19: 37, 20: 39, 21: 43, 22: 46, 23: 50, 24: 52, 25: 54, 26: 55,
    27: 59, 28: 62, 29: 64, 30: 66,
}

# Read from the file names of the public records, which have none for n = 31. The listing may be incomplete.
PUBLIC_RECORD = {
    8: 11, 9: 14, 10: 16, 11: 19, 12: 21, 13: 26, 14: 28, 15: 31, 16: 35, 17: 38, 18: 41, 19: 44, 20: 48, 21: 51,
    22: 54, 23: 57, 24: 61, 25: 65, 26: 67, 27: 71, 28: 75, 29: 78, 30: 82, 32: 95, 33: 95, 34: 104,
    35: 107, 36: 111, 37: 116, 38: 120, 39: 124, 40: 127, 41: 130, 42: 134, 43: 137, 44: 142, 45: 146, 46: 149,
    47: 155, 48: 159, 49: 163, 50: 167,
}
# fmt: on
