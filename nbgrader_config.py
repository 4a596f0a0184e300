"""nbgrader's settings for this course. Your own go at the end."""

from queuecraft_grader.configuration import configure

c = get_config()  # noqa: F821
configure(c, __file__)

c.CourseDirectory.course_id = "queuecraft"
