# The demo cell: the smart factory of Wang et al. (2016), with a brick bench and a palletiser.
# `simulation` is the simulator's own model of a device, which the planners never see.
slug: workshop
name: Workshop
domain: domain.yaml
output: dispatch
simulation: {operator_delay_s: 300}

nodes: # x and y in metres
  - {name: j1, x: 3, y: 3}
  - {name: j2, x: 7, y: 3}
  - {name: j3, x: 11, y: 3}
  - {name: j4, x: 15, y: 3}
  - {name: j5, x: 15, y: 7}
  - {name: j6, x: 11, y: 7}
  - {name: j7, x: 7, y: 7}
  - {name: j8, x: 3, y: 7}
  - {name: printers, label: Printers, x: 3, y: 1, station: true, capacity: 30}
  - {name: polishing, label: Polishing, x: 11, y: 1, station: true, capacity: 18}
  - {name: painting, label: Painting, x: 15, y: 1, station: true, capacity: 18}
  - {name: assembly, label: Assembly, x: 15, y: 9, station: true, capacity: 18}
  - {name: store, label: Store, x: 11, y: 9, station: true}
  - {name: dispatch, label: Dispatch, x: 7, y: 9, station: true}
  - {name: brick-bench, label: Brick bench, x: 3, y: 9, station: true, capacity: 6}

lanes:
  - [j1, j2]
  - [j2, j3]
  - [j3, j4]
  - [j4, j5]
  - [j5, j6]
  - [j6, j7]
  - [j7, j8]
  - [j8, j1]
  - [j2, j7]
  - [j1, printers]
  - [j3, polishing]
  - [j4, painting]
  - [j5, assembly]
  - [j6, store]
  - [j7, dispatch]
  - [j8, brick-bench]

devices:
  - name: aimm
    label: Mobile manipulator
    kind: aimm
    node: store
    speed: 0.4
    simulation:
      move: {does: drive, seconds: 2, failure: 0.15}
      pickup: {does: take, seconds: 6, failure: 0.1}
      putdown: {does: put, seconds: 5}
      load: {does: put, seconds: 5, failure: 0.1}
      unload: {does: take, seconds: 5, failure: 0.1}
  - name: agv
    label: AGV
    kind: agv
    node: dispatch
    speed: 1.5
    simulation:
      move: {does: drive, seconds: 2, failure: 0.15}
  - name: printer-white
    label: White printer
    kind: printer
    node: printers
    offers: [filament-white]
    simulation:
      print: {does: make, seconds: 120, sets: {colour: white, shape: $shape}}
  - name: printer-black
    label: Black printer
    kind: printer
    node: printers
    offers: [filament-black]
    simulation:
      print: {does: make, seconds: 120, sets: {colour: black, shape: $shape}}
  - name: printer-red
    label: Red printer
    kind: printer
    node: printers
    offers: [filament-red]
    simulation:
      print: {does: make, seconds: 120, sets: {colour: red, shape: $shape}}
  - name: printer-blue
    label: Blue printer
    kind: printer
    node: printers
    offers: [filament-blue]
    simulation:
      print: {does: make, seconds: 120, sets: {colour: blue, shape: $shape}}
  - name: printer-yellow
    label: Yellow printer
    kind: printer
    node: printers
    offers: [filament-yellow]
    simulation:
      print: {does: make, seconds: 120, sets: {colour: yellow, shape: $shape}}
  - name: polisher
    label: Polisher
    kind: polisher
    node: polishing
    simulation:
      polish: {does: treat, seconds: 10, feed_mm_s: 50, failure: 0.2, sets: {polished: true, colour: white}}
  - name: painter
    label: Painter
    kind: painter
    node: painting
    offers: [white, black, red, blue, yellow, green, orange]
    simulation:
      paint: {does: treat, seconds: 25, failure: 0.1, sets: {colour: $colour}}
  - name: assembler
    label: Assembler
    kind: assembler
    node: assembly
    simulation:
      assemble: {does: join, seconds: 25, failure: 0.05}
  - name: brick-robot
    label: Brick robot
    kind: brick-robot
    node: brick-bench
    simulation: &brick-robot
      pick: {does: pick, seconds: 8, failure: 0.02}
      place: {does: place_brick, seconds: 8, failure: 0.02}
      put_back: {does: put_back, seconds: 8}
      support: {does: support, seconds: 8}
      release: {does: release, seconds: 4}
  - name: brick-robot-2
    label: Second brick robot
    kind: brick-robot
    node: brick-bench
    simulation: *brick-robot
  - name: finisher
    label: Finisher
    kind: finisher
    node: brick-bench
    adapter: person
    simulation:
      finish: {does: finish, seconds: 60}
      put_back: {does: put_back, seconds: 10}
      support: {does: support, seconds: 8}
      release: {does: release, seconds: 4}
  - name: palletiser
    label: Palletiser
    kind: palletiser
    node: dispatch
    simulation:
      palletise: {does: palletise, seconds: 4, failure: 0.02, slots: 24, speeds_deg_s: [60, 45, 60]}
  - name: fitter
    label: Fitting robot
    kind: fitter
    node: assembly
    offers: [gripper, press, nutrunner]
    simulation:
      pick: {does: pick, seconds: 4, failure: 0.02}
      place: {does: fit, seconds: 8, failure: 0.02}
      put_back: {does: put_back, seconds: 4}
      change_tool: {does: change_tool, seconds: 15}
