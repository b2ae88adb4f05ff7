"""What a student works out from a question's text, without cosviz."""

import math
import re


def cos(degrees):
    return math.cos(math.radians(degrees))


def acos(similarity):
    return math.degrees(math.acos(similarity))


def numbers(text):
    text = re.sub(r"1 − sim|(?<=\d),(?=\d{3})", "", text)
    return [float(digits.replace("−", "-")) for digits in re.findall(r"[−-]?\d+(?:\.\d+)?", text)]
