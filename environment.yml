# For conda users, from this folder: conda env create -f environment.yml
name: callcenter-capacity
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - editables>=0.3
  - hatchling>=1.25
  - holidays>=0.60
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyter>=1.1
  - markdown-it-py>=3
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - mypy>=1.11
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1.5
  - pandas>=2.2.2
  - pygments>=2.17
  - pytest>=8
  - pytest-xdist>=3.6
  - python-tzdata
  - pyyaml>=6
  - ruff>=0.8
  - python-calamine>=0.4
  - scipy>=1.14
  - xlrd>=2.0.1
  - pip
  - pip:
      - ciw>=3.2
      - highspy>=1.16.1,<1.17
      - pulp>=3.3.1
      - ziamath>=0.13
      - --editable .
