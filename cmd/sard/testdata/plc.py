"""A PLC that samples its commands and renews its status every 20 ms. The simulator's robot serves as its drives.

It takes that robot's port, and prints its own.
"""
import asyncio
import struct
import sys
import time

from pymodbus.client import ModbusTcpClient
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer

COILS, HOLDING, INPUT = 1, 3, 4
SCAN_S = 0.02

drives = ModbusTcpClient("127.0.0.1", int(sys.argv[1]))
memory = ModbusSlaveContext(zero_mode=True, **{table: ModbusSequentialDataBlock(0, [0] * 32) for table in ("di", "co", "hr", "ir")})


def convert(source, target, values):
    return list(struct.unpack(target, struct.pack(source, *values)))


def pulse(coil):
    for level in (False, True):
        drives.write_coil(coil, level, slave=1)


def start():
    target_mm = convert(">6H", ">3f", memory.getValues(HOLDING, 10, 6))
    drives.write_registers(130, convert("<6i", "<12H", [round(100 * v) for v in target_mm + [0, 0, 180]]), slave=1)
    drives.write_register(180, 10 * memory.getValues(HOLDING, 16)[0], slave=1)
    pulse(100)


def renew_status():
    moving = drives.read_coils(112, 1, slave=1).bits[0]
    hundredths = convert("<6H", "<3i", drives.read_input_registers(130, 6, slave=1).registers)
    memory.setValues(INPUT, 0, [int(moving)])
    memory.setValues(INPUT, 10, convert(">3f", ">6H", [v / 100 for v in hundredths]))


async def main():
    memory.setValues(HOLDING, 0, [0x5341])
    pulse(53)
    pulse(60)
    while not drives.read_coils(60, 1, slave=1).bits[0]:
        time.sleep(SCAN_S)
    renew_status()
    server = ModbusTcpServer(ModbusServerContext(memory, single=True), address=("127.0.0.1", 0))
    serving = asyncio.create_task(server.serve_forever())
    await server.serving
    print(server.server.sockets[0].getsockname()[1], flush=True)
    before = [False, False]
    while not serving.done():
        await asyncio.sleep(SCAN_S - time.monotonic() % SCAN_S)
        now = memory.getValues(COILS, 0, 2)
        if now[1] and not before[1]:
            pulse(124)
        elif now[0] and not before[0]:
            start()
        before = now
        renew_status()


asyncio.run(main())
