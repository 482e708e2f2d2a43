"""The quantities of Watt's paper on a grid of 1,000 cells, gathered into one certificate."""

import verinum
from verinum import watt

SIZE = 1000
single = [watt.kernel_norm(), watt.epsilon(SIZE), watt.cell_mean(SIZE, 500), watt.matrix_entry(SIZE, 500)]
bounds = watt.paper_bounds(SIZE, count=6)
for quantity in [*single, *(bounds[name] for name in ("E", "F", "L+[1]", "U+[1]", "abs_lambda[1]"))]:
    print(quantity)

verinum.combine(bounds.certificate, *(quantity.certificate for quantity in single)).save("quantities.json")
assert verinum.check("quantities.json").valid
