# The demo's kitting cell, after that of ARIAC 2019.
# `conditions` is the simulator's own model of the cell, which the methods never see.
slug: kitting
name: Kitting cell
kind: kitting
domain: kitting-domain.yaml
output: shipping
max_open_jobs: 3
simulation: {operator_delay_s: 300}
conditions:
  odds: {faulty: 0.08, slip: 0.03, drop: 0.05}
  flipped: 0.1
  lost: 0.3

nodes: # x and y in metres
  - {name: dock1, label: AGV 1 dock, x: 0, y: 0, station: true}
  - {name: bin1, label: Left bin, x: 1.2, y: 0, station: true}
  - {name: bin2, label: Middle bin, x: 2.4, y: 0, station: true}
  - {name: bin3, label: Right bin, x: 3.6, y: 0, station: true}
  - {name: dock2, label: AGV 2 dock, x: 4.8, y: 0, station: true}
  - {name: belt1, label: Belt start, x: 1.2, y: 1.2, station: true}
  - {name: gantry, label: Sensor gantry, x: 2.4, y: 1.2, station: true}
  - {name: belt2, label: Belt end, x: 3.6, y: 1.2, station: true}
  - {name: b1, x: 1.2, y: 1.75}
  - {name: b2, x: 3.6, y: 1.75}
  - {name: j1, x: 0, y: 3}
  - {name: j2, x: 4.8, y: 3}
  - {name: shipping, label: Shipping, x: 2.4, y: 3, station: true}

lanes:
  # The rail
  - [dock1, bin1]
  - [bin1, bin2]
  - [bin2, bin3]
  - [bin3, dock2]
  # The belt, which is a loop
  - [belt1, gantry]
  - [gantry, belt2]
  - [belt2, b2]
  - [b2, b1]
  - [b1, belt1]
  # The AGVs' road
  - [dock1, j1]
  - [j1, shipping]
  - [shipping, j2]
  - [j2, dock2]

devices:
  - {name: arm1, label: Arm 1, kind: arm, node: bin1, speed: 0.8}
  - {name: arm2, label: Arm 2, kind: arm, node: bin3, speed: 0.8}
  - {name: agv1, label: AGV 1, kind: agv, node: dock1}
  - {name: agv2, label: AGV 2, kind: agv, node: dock2}
  - {name: sensor, label: Quality sensor, kind: sensor, node: gantry}
