"""The workbench in the browser.

`workspace` is what the user is editing, and knows no HTTP. `grids` show it as tables and take their edits.
`view`, `chart` and `comparing` tell it to the page, `app` routes requests to it behind `guards`, and `server`
listens. The page itself is in templates/workbench.
"""
