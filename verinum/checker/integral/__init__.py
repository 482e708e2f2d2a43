"""An integral operator whose kernel is a formula. docs/proofs/integral/ has the lemmas that these files cite."""
