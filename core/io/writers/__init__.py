"""Write a study in each output format, whole or not at all."""
