"""The workbench as a static site: the same page, and the same Python in a worker. See docs/site.md.

course.py       what a teacher's files, machine and spec contribute, and what is withheld
pyodide.py      Python for the browser, from npm or a folder
contents.py     all the site's files
publishing.py   writes them into a folder, beside what else is there
runtime.py      runs in the browser, under page/worker.js
page/           joins the workbench's page, and replaces its host.js
"""
