# Bins and trays lie where they do in ARIAC 2019. Speeds, durations and odds are estimates.
arms:
  arm1: {reach: [-0.383, 3.15], home: 1.15, speed: 0.8}
  arm2: {reach: [-3.15, 0.383], home: -1.15, speed: 0.8}
clearance: 0.75
stations:
  agv1: {kind: tray, at: 3.15}
  agv2: {kind: tray, at: -3.15}
  bin1: {kind: bin, at: -1.916}
  bin2: {kind: bin, at: -1.15}
  bin3: {kind: bin, at: -0.383}
  bin4: {kind: bin, at: 0.383}
  bin5: {kind: bin, at: 1.15}
  bin6: {kind: bin, at: 1.916}
  belt1: {kind: belt, at: 1.15, after_s: 15}
  belt2: {kind: belt, at: -1.15, after_s: 26.5}
sensor: sensors
seconds: {pick: 3, place: 3, flip: 8, discard: 2, look: 2, label: 0.5, deliver: 15}
odds: {faulty: 0.1, slip: 0.03, drop: 0.03}
