"""JSON Schemas of the stored files, in YAML. commands/ and options/ declare the commands."""
