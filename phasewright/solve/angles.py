"""NEC's angles as an operator states them. East is +x and north is +y."""


def elevation_and_bearing(theta_deg: float, phi_deg: float) -> tuple[float, float]:
    """Degrees above the horizon, and clockwise from north. Theta may run past either pole."""
    theta = theta_deg % 360
    if theta > 180:
        theta, phi_deg = 360 - theta, phi_deg + 180
    return 90 - theta, (90 - phi_deg) % 360
