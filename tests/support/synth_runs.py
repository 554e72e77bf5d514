"""Running a synthesis. In a job's text, a semicolon stands for a new line."""

from support import results


def job(text):
    return text.replace(";", "\n")


def power(text):
    return results("phasewright", "synth", "power", "-", stdin=job(text))


def amplitude(text):
    return results("phasewright", "synth", "amplitude", "-", stdin=job(text))
