"""What plugins declare, and the registry that finds them. Imports none of the numeric stack."""
