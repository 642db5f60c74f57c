from tests.simulator.operations.base import operation


@operation(weight=0.4)
def mail_server_goes_down(world):
    world.mail.is_down = True


@operation(when=lambda world: world.mail.is_down, weight=4)
def mail_server_recovers(world):
    world.mail.is_down = False
