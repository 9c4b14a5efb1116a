# Starts the simulator behind its VXI-11 gateway, and queries it with two other clients and with sard.
set -eu
sard=$1 bench=$2
ip link set lo up
"$sard" sim --link vxi11 --portmapper --out "$bench" &
sim=$!
trap 'kill $sim' EXIT
until [ -s "$bench" ]; do kill -0 $sim; sleep 0.05; done

echo "lxi: $(lxi scpi --timeout 30 --address 127.0.0.1 '*IDN?')"
/usr/bin/python3 - <<'END'
import pyvisa

visa = pyvisa.ResourceManager("@py")
readout = visa.open_resource("TCPIP::127.0.0.1::gpib0,16::INSTR", timeout=30000)
readout.clear()
print("pyvisa:", readout.query("*IDN?"))
generator = visa.open_resource("TCPIP::127.0.0.1::gpib0,19::INSTR", timeout=30000)
generator.write("FREQ 2450 MHz")
print("pyvisa:", generator.query("FREQ?"))
readout.close()
generator.close()
END
"$sard" bench check --bench "$bench"
