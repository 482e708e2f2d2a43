"""Three integral operators from their formulas, and a certificate that anyone can re-check."""

import verinum

# Slepian's concentration problem. Floats cannot see its eigenvalues below 1e-16.
prolate = verinum.Kernel("sin(10*(x-y))/(pi*(x-y))", -1, 1).eigvalsh(21, digits=50)
print(prolate[0], prolate[20], sep="\n")

# Brownian motion, whose covariance has a kink on the diagonal. Its eigenvalues are 1/((m - 1/2) pi)^2.
brownian = verinum.Kernel("min(x,y)", 0, 1)
print(*brownian.eigvalsh(3, digits=30).eigenvalues, brownian.trace(), sep="\n")

# The Tracy-Widom distribution F1 at -2 is a Fredholm determinant on a half-line.
tracy_widom = verinum.Kernel("airy_ai(x+y-2)", 0, "inf").det(1)
print(tracy_widom)

tracy_widom.save("tracy-widom.json")
assert verinum.check("tracy-widom.json").valid
