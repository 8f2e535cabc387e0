"""What a saved result is known by, so that none is used after anything that went into it has changed.

Its key covers the jobs, the algorithm and its settings. Its folder is named after our code and libraries
(fingerprints.py). Beside it stand its inputs (inputs.py), which are the files that a plug-in was seen to read
(observing.py) and those that a program is given (given_files.py). journal.py saves and finds it.
"""
