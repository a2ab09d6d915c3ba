"""From metadata to arrays: what each injection and feature is for. `resolve` leads the way."""

from peaknorm.data.roles import ROLES, Design, Roles

__all__ = ["ROLES", "Design", "Roles"]
