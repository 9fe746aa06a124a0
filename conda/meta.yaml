# README.md, beside this file, says how to build it and where each dependency comes from.
{% set found = load_file_regex(load_file="colomoto_algctl/support/version.py", regex_pattern='__version__ = "(.+)"') %}

package:
  name: colomoto_algctl
  version: {{ found[1] }}

source:
  path: ..

build:
  noarch: python
  number: 0
  script: {{ PYTHON }} -m pip install . --no-deps --no-build-isolation
  entry_points:
    - algctl = colomoto_algctl.cli:main

requirements:
  host:
    - python >=3.11
    - pip
    - setuptools >=77
  run:
    - python >=3.11
    - biodivine_aeon >=1.2.3  # channel daemontus
    - click >=8.2
    - colomoto_jupyter >=0.9  # channel colomoto
    - jinja2 >=3.0
    - loky >=3.4
    - matplotlib-base >=3.7
    - networkx >=3.0
    - numpy >=1.25
    - openpyxl >=3.1
    - oxidd >=0.13  # needs a recipe
    - pandas >=2.0
    - psutil >=5.9
    - pyboolnet >=3.0.16  # channel colomoto
    - pydot >=2.0
    - python-libsbml >=5.20
    - python-sat >=1.8.dev13  # needs a recipe
    - sympy >=1.12
    - tqdm >=4.60

test:
  imports:
    - colomoto_algctl
  commands:
    - algctl control example:tlgl --avoid Caspase=0,Apoptosis=0 --exclude Apoptosis
    - algctl verify example:tlgl --avoid Caspase=0,Apoptosis=0 --control Caspase=1

about:
  summary: Exact control of logical models by algebra over F2
  license: MIT
  license_file: LICENSE
