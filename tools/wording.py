"""How every front end puts a manifest into words."""

from peaknorm.manifests import Manifest

ROLE_NAMES = {
    "qc": "pooled QCs",
    "batch": "batches",
    "order": "injection order",
    "design": "design",
    "replicates": "replicates",
    "standards": "internal standards",
    "controls": "control features",
    "retention": "retention times",
}


def needs_in_words(manifest: Manifest) -> str:
    """'pooled QCs, injection order; can use batches', with the default settings."""
    defaults = {parameter.name: parameter.default for parameter in manifest.parameters}
    required = [role for role, need in manifest.needs.items() if need.binds(defaults)]
    either = {role: other for role, need in manifest.needs.items() if (other := need.alternative)}
    either = {role: other for role, other in either.items() if not {role, other} & {*required}}
    optional = [
        role for role in manifest.needs if role not in (*required, *either, *either.values())
    ]
    needed = [ROLE_NAMES[role] for role in required]
    needed += [f"{ROLE_NAMES[role]} or {ROLE_NAMES[other]}" for role, other in either.items()]
    text = ", ".join(needed) or "only the peak table"
    if optional:
        text += f"; can use {', '.join(ROLE_NAMES[role] for role in optional)}"
    return text


def example_arguments(manifest: Manifest) -> list[str]:
    """The manifest's example as command-line arguments."""
    defaults = {item.name: item.default for item in (*manifest.parameters, *manifest.options)}
    arguments = []
    for name, value in manifest.example.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            if value != bool(defaults.get(name)):
                arguments.append(f"--{flag}" if value else f"--no-{flag}")
        elif value is not None:
            for item in value if isinstance(value, list) else [value]:
                arguments += [f"--{flag}", str(item)]
    return arguments
