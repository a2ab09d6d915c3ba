"""What Python gives, in the jobs' environment. Reads requests as JSON, and prints the results."""

import json
import sys

import peaknorm


def result(study, method=None, recipe=None, settings=None, exports=(), process=None):
    samples = f"{study}/sampleMetadata.tsv"
    parts = [peaknorm.read(f"{study}/{name}", samples=samples) for name in exports]
    study = peaknorm.merge(parts) if parts else peaknorm.read(study)
    if process is not None:
        return peaknorm.process(study, **process).result
    if recipe:
        return peaknorm.run_recipe(recipe, study)
    if not method:
        return study
    example = peaknorm.methods()[method].example
    return peaknorm.normalize(study, method, **(example if settings is None else settings))


requests = json.load(sys.stdin)
json.dump([result(**request).matrix.to_dict("index") for request in requests], sys.stdout)
