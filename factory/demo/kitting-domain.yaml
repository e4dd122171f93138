# Two arms on one rail. Positions are metres along it, and a tray has the name of its AGV.
arms:
  arm1: {reach: [-2.4, 0], home: -1.2, speed: 0.8}
  arm2: {reach: [0, 2.4], home: 1.2, speed: 0.8}
clearance: 0.75
stations:
  agv1: {kind: tray, at: -2.4}
  bin1: {kind: bin, at: -1.2}
  bin2: {kind: bin, at: 0}
  bin3: {kind: bin, at: 1.2}
  agv2: {kind: tray, at: 2.4}
  belt1: {kind: belt, at: -1.2, after_s: 6}
  belt2: {kind: belt, at: 1.2, after_s: 14}
sensor: sensor
# Metres from the middle of a tray. A product's parts take them in their order.
pockets: [[-0.15, -0.1], [0, -0.1], [0.15, -0.1], [-0.15, 0.1], [0, 0.1], [0.15, 0.1]]
seconds: {pick: 4, place: 4, flip: 8, discard: 3, look: 6, label: 1, deliver: 30}
# What RAE-Plan's rollouts expect.
odds: {faulty: 0.08, slip: 0.03, drop: 0.05}
