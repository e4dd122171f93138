# What the devices of the demo cell can do. The failure rates are those of Wang et al. (2016).
version: 1

devices: [aimm, agv, printer, polisher, painter, assembler, brick-robot, fitter, finisher, palletiser]

types:
  colour: [white, black, red, blue, yellow, green, orange]
  shape: [plain, round, square, hexagon]

variables:
  hand_empty(aimm): {type: boolean, initial: true}
  colour(part): {type: colour, initial: white}
  shape(part): {type: shape, initial: plain}
  polished(part): {type: boolean, initial: false}

make: {device: printer, function: print, seconds: 120, forms: [shape]}

build:
  device: brick-robot
  fitter: fitter
  person: finisher
  settings: {gripper: face, step_s: 8, multi_grasp: false, operator_supports: true, strict: false}

palletise: # in millimetres, from the foot of the arm
  device: palletiser
  seconds: 4
  arm:
    links_mm: [600, 800, 800]
    limits_deg: [[0, 120], [0, 120], [-150, -30]]
    speeds_deg_s: [60, 45, 60]
    margin_mm: 30
    obstacles:
      - {name: the packing table, box: {min: [700, -250, 0], max: [1300, 300, 450]}}
      - {name: the control cabinet, box: {min: [650, 550, 0], max: [1050, 900, 950]}}
  gripper_mm: 120
  pick_mm: [950, 80, 630]
  pattern: {corner_mm: [-400, 550, 150], box_mm: [290, 190, 180], columns: 2, rows: 4, layers: 3}

actions:
  move:
    parameters: {vehicle: vehicle, from: node, to: node}
    device: $vehicle
    where:
      - lane($from, $to)
    pre: {at($vehicle): $from}
    seconds: 2
    travel: [$from, $to]
    outcomes:
      done: {p: 0.85, set: {at($vehicle): $to}}
      failed: {p: 0.15}

  pickup:
    parameters: {aimm: aimm, part: part, station: station}
    device: $aimm
    pre: {at($aimm): $station, place($part): $station, hand_empty($aimm): true}
    seconds: 6
    outcomes:
      done: {p: 0.9, set: {place($part): $aimm, hand_empty($aimm): false}}
      failed: {p: 0.1}

  putdown:
    parameters: {aimm: aimm, part: part, station: station}
    device: $aimm
    pre: {at($aimm): $station, place($part): $aimm, hand_empty($aimm): false}
    seconds: 5
    outcomes:
      done: {p: 1, set: {place($part): $station, hand_empty($aimm): true}}

  load:
    parameters: {aimm: aimm, part: part, onto: agv, station: station}
    device: $aimm
    pre: {at($aimm): $station, at($onto): $station, place($part): $aimm, hand_empty($aimm): false}
    seconds: 5
    outcomes:
      done: {p: 0.9, set: {place($part): $onto, hand_empty($aimm): true}}
      dropped: {p: 0.1, set: {place($part): $station, hand_empty($aimm): true}}

  unload:
    parameters: {aimm: aimm, part: part, from: agv, station: station}
    device: $aimm
    pre: {at($aimm): $station, at($from): $station, place($part): $from, hand_empty($aimm): true}
    seconds: 5
    outcomes:
      done: {p: 0.9, set: {place($part): $aimm, hand_empty($aimm): false}}
      failed: {p: 0.1}

  polish:
    parameters: {polisher: polisher, station: station, part: part}
    device: $polisher
    where:
      - stands_at($polisher, $station)
    pre: {place($part): $station, polished($part): false}
    seconds: 10
    follows: {part: $part, feed_mm_s: 50}
    outcomes:
      # Polishing takes the colour off, so painting has to come after it.
      done: {p: 0.8, set: {polished($part): true, colour($part): white}}
      failed: {p: 0.2}

  paint:
    parameters: {painter: painter, station: station, part: part, colour: colour}
    device: $painter
    where:
      - stands_at($painter, $station)
      - offers($painter, $colour)
    pre: {place($part): $station}
    seconds: 25
    outcomes:
      done: {p: 0.9, set: {colour($part): $colour}}
      failed: {p: 0.1}

  assemble:
    parameters: {assembler: assembler, station: station, part: part, base: part}
    device: $assembler
    where:
      - stands_at($assembler, $station)
      - joins($part, $base)
    pre: {place($part): $station, place($base): $station}
    finished: [$part, $base]
    seconds: 25
    outcomes:
      done: {p: 0.95, set: {place($part): joined}}
      failed: {p: 0.05}
