title: Five SEIRS papers, checked
author: the book's contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", "_build", "support", "seirs-output"]
execute:
  execute_notebooks: "off"  # papermill runs them
bibtex_bibfiles: [book/references.bib]
parse:
  myst_enable_extensions: [colon_fence, dollarmath]
sphinx:
  recursive_update: true
  local_extensions:
    seirs_book: book/_ext
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_reference_style: author_year
    copybutton_prompt_text: '>>> |\.\.\. ?'  # a copied example has neither prompts nor outputs
    copybutton_prompt_is_regexp: true
    default_role: code
    html_context: {default_mode: auto}
    html_copy_source: false
    html_css_files: [book.css, explorer.css]
    html_favicon: book/_static/favicon.svg
    html_js_files: [[site.js, {defer: defer}]]
    html_show_search_summary: false  # summaries are fetched, which a page opened from disk may not do
    html_static_path: [book/_static]
    html_theme_options:
      navbar_persistent: []  # or the menu button is dead, and the search box appears twice
      use_download_button: false
      use_fullscreen_button: false
    myst_dmath_double_inline: true
    myst_heading_anchors: 3
    nb_render_markdown_format: myst
    toc_object_entries_show_parents: hide
