"""From what a teacher has on disk to each student's own files. Nothing is unpacked, or assembled.

items.py       files and folders, alike on disk and in a zip
platforms.py   the names that Moodle, Canvas and GitHub Classroom give them
roster.py      who handed in what
contents.py    one student's files, and the programs among them
"""

from isakit.grading.submissions.contents import Contents, Parcel, Submission
from isakit.grading.submissions.roster import Given, read_class, submissions_of

__all__ = ["Contents", "Given", "Parcel", "Submission", "read_class", "submissions_of"]
