"""The carrier that a gateway file names. Each is imported only when it is asked for."""

from conformance.gateways.carriers.carrier import Carrier
from conformance.gateways.carriers.files import FileCarrier
from conformance.gateways.file import Files, GatewayFile, Http
from conformance.spec.world import World


def carrier_for(file: GatewayFile, timeout: float, world: World, *, may_be_down: bool = False) -> Carrier:
    """A system that `may_be_down` is waited for, even if it has never been reached."""
    settings = file.carrier
    if isinstance(settings, Files):
        return FileCarrier(file, settings)
    if isinstance(settings, Http):
        from conformance.gateways.carriers.http import HttpCarrier

        codes = [*(each.id for each in world.participants), *(each.id for each in world.depositories)]
        return HttpCarrier(file, settings, timeout, codes, may_be_down=may_be_down or bool(file.start))
    from conformance.gateways.carriers.amqp import AmqpCarrier

    return AmqpCarrier(file, settings)
