# A compiler, the libraries and Python from conda-forge, which need no root. It lacks Random123, so configure with
# -DPSKH_BUNDLE=ON.
name: pskh
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cmake >=3.22
  - ninja
  - pkg-config
  - openblas
  - cmocka
  - python >=3.10
  - pip
