"""How Sphinx builds the manual as a site: `make docs`."""

import tauseq

project = "tauseq"
release = tauseq.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = project
html_show_copyright = False
smartquotes = False  # Options such as --by must keep both hyphens.

myst_heading_anchors = 3  # So that a link to a heading works here as it does in the repository.

default_role = "py:obj"
templates_path = ["templates"]
exclude_patterns = ["templates"]
autodoc_typehints = "none"  # The docstrings say what each parameter takes, in plainer words.
napoleon_use_ivar = True
