- id: tdalbpc-check
  name: Check line specs
  description: Report every error in .tda files.
  entry: tdalbpc check
  language: python
  files: (?i)\.tda$

- id: tdalbpc-fmt
  name: Format line specs
  description: Tidy .tda files, keeping their order, comments and meaning.
  entry: tdalbpc fmt
  language: python
  files: (?i)\.tda$
