"""The types that every layer hands on: a Study, its roles, saved model and provenance."""
