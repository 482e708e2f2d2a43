"""An integral operator whose kernel is a formula. docs/proofs/integral.md lists the lemmas that these files cite."""
