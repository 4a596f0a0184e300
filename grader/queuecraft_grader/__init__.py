"""The `queuecraft` command and the nbgrader plug-ins."""
