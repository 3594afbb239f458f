"""The workbench in the browser.

`workspace` is what the user is editing, and knows no HTTP. `view` tells it to the page, `app` routes
requests to it behind `guards`, and `server` listens. The page itself is in templates/workbench.
"""
