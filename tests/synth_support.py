"""Running a synthesis in this process. In a job's text, a semicolon stands for a new line."""

import json

import numpy as np

from dialects.text import from_string
from phasewright.synth.amplitude import report as amplitude_report
from phasewright.synth.amplitude.job import read_amplitude_job
from phasewright.synth.amplitude.synthesis import synthesise_amplitude
from phasewright.synth.power import report as power_report
from phasewright.synth.power.job import read_power_job
from phasewright.synth.power.synthesis import synthesise_power


def lines(text):
    return from_string(text.replace(";", "\n"), "job.txt")


def power(text):
    return json.loads(power_report.json_report(synthesise_power(read_power_job(lines(text)))))


def amplitude(text):
    return json.loads(amplitude_report.json_report(synthesise_amplitude(read_amplitude_job(lines(text)))))


def complexes(pairs):
    return np.array(pairs) @ [1, 1j]
