# NOT BUILT: this recipe has never been run. It is for the day that peaknorm has a public release,
# when `source` gets that release's url and sha256. Until then, see docs/galaxy.md.
# post-link.sh, beside this file, runs `peaknorm compile` after the installation.
package:
  name: peaknorm
  version: 0.2.0

source:
  path: ../../..

build:
  number: 0
  noarch: python
  script: python -m pip install . --no-deps --no-build-isolation -vv
  entry_points:
    - peaknorm = peaknorm.tools.cli:main

requirements:
  host:
    - python >=3.11
    - pip
    - setuptools >=69
  run:
    - python >=3.11
    - click >=8.2
    - jinja2 >=3.1
    - jsonschema >=4.18
    - matplotlib-base >=3.8
    - numba >=0.60
    - numpy >=1.26.4
    - pandas >=2.0.3
    - pillow >=10
    - pluggy >=1.3
    - pyarrow >=15
    - python-calamine >=0.5.4
    - pyyaml >=6
    - reportlab >=4.0.4
    - scipy >=1.11
    - threadpoolctl >=3.1
    - tqdm >=4.66

test:
  commands:
    - peaknorm compile qc-loess
    - peaknorm simulate -o study
    - peaknorm run qc-loess study -o out

about:
  license: MIT
  license_file: LICENSE
  summary: Remove drift, batch effects and other unwanted variation from peak tables
