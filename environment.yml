# For conda and Binder: conda env create -f environment.yml. A test holds this list to pyproject.toml.
name: cosviz
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.18
  - contourpy>=1.3
  - cssselect2>=0.8
  - filelock>=3.16
  - ipykernel>=6.29.5
  - ipywidgets>=8.1.5
  - jinja2>=3.1
  - jupyterlab>=4.5
  - lazy-loader>=0.4
  - markupsafe>=3
  - mpmath>=1.3
  - nbconvert>=7.16.6
  - nbformat>=5.10
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1.2
  - platformdirs>=4
  - plotly>=6.1
  - psutil>=6
  - pyarrow>=17
  - scipy>=1.15
  - threadpoolctl>=3.5
  - tinycss2>=1.4
  - tqdm>=4.66
  - voila>=0.5.11,<0.6
  - pip
  - pip:
      - .
