"""Prove that the second eigenvalue of Watt's kernel is positive and the third negative, and re-check the proof."""

import verinum
from verinum import watt

found = watt.eigenvalues(count=3, digits=5)
second, third = found["lambda[2]"], found["lambda[3]"]
print(second)
print(third)
assert second.lower > 0 > third.upper

found.save("signs.json")
verdict = verinum.check("signs.json")
assert verdict.valid
print("It rests on:", *verdict.theorems)
