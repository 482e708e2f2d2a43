"""Options, spelled as the user would give them: flags of the running command, or else Python's keywords."""

import sys


def option(name: str, value: str | None = None) -> str | None:
    """None if the running command has no such flag.

    >>> option("hankel"), option("symmetrize", "mean")
    ('hankel=True', 'symmetrize="mean"')
    """
    flags = _flags()
    if flags is None:
        return f"{name}=True" if value is None else f'{name}="{value}"'
    if f"--{name}" not in flags:
        return None
    return f"--{name}" if value is None else f"--{name} {value}"


def offer(sentence: str, name: str, value: str | None = None) -> str:
    """The sentence with the option in place of {}, or nothing if the user cannot give that option."""
    spelled = option(name, value)
    return sentence.replace("{}", spelled) if spelled else ""


def _flags() -> set[str] | None:
    context = sys.modules["click"].get_current_context(silent=True) if "click" in sys.modules else None
    if context is None or not getattr(context.command.callback, "__module__", "").startswith("verinum."):
        return None
    return {flag for parameter in context.command.params for flag in parameter.opts}
