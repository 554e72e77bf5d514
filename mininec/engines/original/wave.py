"""What depends on the frequency alone."""

from dataclasses import dataclass

import numpy as np

from dialects.basic.arithmetic import stored
from mininec.engines.original.phasors import PI, TWO

_METRES_AT_1_MHZ = np.float32(299.8)


@dataclass(frozen=True)
class Wave:
    mhz: np.float32
    length: np.float32
    number: np.float32  # 2 pi / length
    half_number_squared: np.float32
    ohm_metres: np.float32  # 1 / (4 pi omega epsilon); the matrix is in units of this
    thin_radius: np.float32  # below it, a segment's potential on itself has a closed form
    probe_length: np.float32  # near fields are differences over this distance


def wave_at(mhz: float) -> Wave:
    length = stored(_METRES_AT_1_MHZ / np.float32(mhz))
    number = TWO * PI / length
    return Wave(
        mhz=np.float32(mhz),
        length=length,
        number=number,
        half_number_squared=number * number / TWO,
        ohm_metres=np.float32(4.77783352 * float(length)),
        thin_radius=np.float32(0.0001) * length,
        probe_length=np.float32(0.001) * length,
    )
