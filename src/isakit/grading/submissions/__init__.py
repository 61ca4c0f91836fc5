"""From what a teacher has on disk to each student's own files. Nothing is unpacked, or assembled.

items.py       files and folders, alike on disk and in a zip
platforms.py   the names that Moodle, Canvas and GitHub Classroom give them
roster.py      who handed in what (submission.py)
contents.py    one student's files, and the programs among them
"""

from isakit.grading.submissions.contents import Contents
from isakit.grading.submissions.roster import Given, read_class, submissions_of
from isakit.grading.submissions.submission import OffLimits, Parcel, Submission

__all__ = ["Contents", "Given", "OffLimits", "Parcel", "Submission", "read_class", "submissions_of"]
