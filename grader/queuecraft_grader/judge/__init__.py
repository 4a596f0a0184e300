"""The judge: recover a submission, run its code apart, run the tests outside, record the result.

    submission, choosing, reading    the files that were handed in, as a list of cells
    matching, recovery               those cells fitted into the lesson's master notebook
    examination, session, stand_ins  the tests, which reach the student's code by asking
    worker/                          the confined process that holds that code
    grading                          all of the above for one submission, with no disk or database
    recording, notes                 the gradebook and autograded/
    batch, pools                     `queuecraft grade`
    plugins                          `nbgrader autograde` and Formgrader

Workers import this package, so it imports nothing.
"""
