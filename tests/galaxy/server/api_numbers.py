"""What Python gives, in the jobs' environment. Reads requests as JSON, and prints the results."""

import json
import sys

import peaknorm


def result(study, method=None, recipe=None, settings=None):
    study = peaknorm.read(study)
    if recipe:
        return peaknorm.run_recipe(recipe, study)
    example = peaknorm.methods()[method].example
    return peaknorm.normalize(study, method, **(example if settings is None else settings))


requests = json.load(sys.stdin)
json.dump([result(**request).matrix.to_dict("index") for request in requests], sys.stdout)
