"""Tests of a satellite's flight software, for you to copy. Run them with `pytest`.

The satellite is Leonid's built-in image `pus`. For your own, change the fixture and the packet layout.
"""

import struct
from binascii import crc_hqx
from dataclasses import dataclass

import pytest

import leonid

APID = 0x42
# The satellite's logical address, the protocol for CCSDS packets, and two unused bytes.
SPACEWIRE_HEADER = bytes([0xFE, 2, 0, 0])

# PUS services with their subtypes.
PING, PONG = (17, 1), (17, 2)
ACCEPTED, REJECTED, COMPLETED = (1, 1), (1, 2), (1, 7)
REPORT_ONCE, REPORT_EACH_SECOND, HOUSEKEEPING = (3, 27), (3, 5), (3, 25)
FUNCTION, EVENT = (8, 1), (5, 1)
SET_MODE, SWITCH_OFF = 1, 2
STANDBY = 1
WRONG_CRC = 2


@dataclass
class Report:
    service: tuple[int, int]
    data: bytes
    cycle: int


def telecommand(service: tuple[int, int], *data: int) -> bytes:
    """A PUS-C packet that asks for reports of its acceptance and its completion."""
    body = struct.pack(">BBBH", 0x29, *service, 0) + bytes(data)
    packet = struct.pack(">HHH", 0x1800 | APID, 0xC000, len(body) + 1) + body
    return packet + crc_hqx(packet, 0xFFFF).to_bytes(2, "big")


class Satellite:
    """The machine, and the ground station at the far end of its first SpaceWire link."""

    def __init__(self, machine: leonid.Machine) -> None:
        self.machine = machine
        self.link = machine.link("spw0")

    def send(self, packet: bytes) -> None:
        self.link.send(SPACEWIRE_HEADER + packet)

    def expect(self, service: tuple[int, int], timeout: str = "100ms") -> Report:
        """Runs the satellite until its next report, which must be of this service."""
        received = self.link.receive(timeout=timeout)
        packet = received.data[len(SPACEWIRE_HEADER) :]
        assert crc_hqx(packet, 0xFFFF) == 0
        report = Report((packet[7], packet[8]), packet[17:-2], received.cycle)
        assert report.service == service
        return report


@pytest.fixture
def satellite(boot: type[leonid.Machine]) -> Satellite:
    """A new satellite that is ready for telecommands. The package `leonid` gives the fixture `boot`."""
    image = leonid.built_in_image("pus")  # Or the path of your ELF file.
    satellite = Satellite(boot(image, board="gr712rc", fail_on="dropped a packet"))
    satellite.expect(EVENT)
    satellite.machine.run_to_text("in safe mode\n")
    return satellite


def test_a_ping_is_answered_within_a_millisecond(satellite: Satellite) -> None:
    sent = satellite.machine.cycle
    satellite.send(telecommand(PING))
    satellite.expect(ACCEPTED)
    pong = satellite.expect(PONG)
    satellite.expect(COMPLETED)
    assert pong.cycle - sent < satellite.machine.cycles("1ms")


def test_a_damaged_telecommand_is_rejected(satellite: Satellite) -> None:
    packet = telecommand(PING)
    satellite.send(packet[:-1] + bytes([packet[-1] ^ 1]))
    assert satellite.expect(REJECTED).data == packet[:4] + bytes([WRONG_CRC])


def test_housekeeping_shows_a_new_mode(satellite: Satellite) -> None:
    satellite.send(telecommand(FUNCTION, SET_MODE, STANDBY))
    for service in ACCEPTED, EVENT, COMPLETED:
        satellite.expect(service)
    satellite.send(telecommand(REPORT_ONCE, 1, 1))
    satellite.expect(ACCEPTED)
    _, mode, accepted, rejected, _ = struct.unpack(">BBHHH", satellite.expect(HOUSEKEEPING).data)
    assert (mode, accepted, rejected) == (STANDBY, 2, 0)


def test_the_housekeeping_task_keeps_its_cycle_budget(satellite: Satellite) -> None:
    satellite.send(telecommand(REPORT_EACH_SECOND, 1, 1))
    satellite.expect(ACCEPTED)
    satellite.expect(COMPLETED)
    with satellite.machine.measure("housekeeping", budget="20000c") as runs:
        satellite.machine.run_to_time("3.5s")
    assert runs.count == 3
    assert len(satellite.link.receive_available()) == 3


def test_it_switches_off(satellite: Satellite) -> None:
    satellite.send(telecommand(FUNCTION, SWITCH_OFF))
    satellite.machine.run_to_exit(0, timeout="1s")
