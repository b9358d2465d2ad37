format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/primer
      - file: book/models
      - file: book/scoreboard
      - file: book/errata
  - caption: "Part I: The papers"
    chapters:
      - file: notebooks/moneim2005
      - file: notebooks/gao2008
      - file: notebooks/bolarin2014
      - file: notebooks/avila2017
      - file: notebooks/moneim2021
  - caption: "Part II: Beyond the papers"
    chapters:
      - file: book/together
      - file: book/beyond/threshold
      - file: book/beyond/averages
      - file: book/beyond/eradication
      - file: book/beyond/rhythms
      - file: book/beyond/chance
  - caption: Use it
    chapters:
      - file: book/rerun
      - file: book/own-disease
      - file: book/own-model
      - file: book/add-a-paper
      - file: book/teaching
        sections:
          - file: book/marking
          - file: book/exercises/moneim2005
          - file: book/exercises/gao2008
          - file: book/exercises/bolarin2014
          - file: book/exercises/avila2017
          - file: book/exercises/moneim2021
  - caption: Reference
    chapters:
      - file: book/methods
      - file: book/library
      - file: book/about
      - file: book/contributing
