# Builds the wheel that is to be published: see packaging/wheel.sh.
# NLopt and GSL must stay out of this list.
channels:
  - conda-forge
dependencies:
  - auditwheel
  - gcc_linux-64
  - libblas=*=*openblas
  - liblapack
  - liblapacke
  - liblbfgs
  - lua=5.4
  - meson-python
  - openblas=*=pthreads*
  - patchelf
  - pkg-config
  - python-build
  - sysroot_linux-64=2.28  # problems in Python need memfd_create, of glibc 2.27
  - twine
