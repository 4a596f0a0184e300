"""The process in which a student's code runs, and the judge's hold on it.

    nursery, handle, scratch   in the judge: start a worker, talk to it, stop it
    wire                       on both sides: the messages
    __main__                   the warm process from which workers are forked
    confinement, system_calls  what a worker gives up before it is sent any of a student's code
    readable                   the files that it may still read
    service, shell, watching   in the worker: run cells and calls

Nothing that a worker says is trusted, and nothing in it knows a right answer.
"""
