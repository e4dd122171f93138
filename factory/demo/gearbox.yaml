# A single-stage spur gearbox in a split housing.
#
# fits_to: the parts that must be there first.
# blocks:  the parts that can no longer be fitted once this one is in.
name: Spur gearbox
tools: [gripper, press, nutrunner]
tool_change_s: 15
pick_s: 4

parts:
  - {name: housing, stock: gearbox-housing, tool: gripper, seconds: 10}
  - name: lower bearings
    stock: bearing-6002
    count: 2
    tool: press
    seconds: 12
    fits_to: [housing]
  - {name: input shaft, stock: pinion-shaft-z14, tool: gripper, fits_to: [lower bearings]}
  - {name: output shaft, stock: output-shaft-15, tool: gripper, fits_to: [lower bearings]}
  - {name: key, stock: key-5x5x16, tool: gripper, seconds: 6, fits_to: [output shaft]}
  - name: wheel
    stock: spur-gear-z42
    tool: press
    seconds: 14
    fits_to: [output shaft]
    blocks: [key, input shaft, magnet]
  - {name: magnet, stock: chip-magnet-10, tool: gripper, seconds: 5, fits_to: [housing]}
  - name: upper bearings
    stock: bearing-6002
    count: 2
    tool: press
    seconds: 12
    fits_to: [input shaft, output shaft]
    blocks: [wheel]
  - {name: dowels, stock: dowel-5x16, count: 2, tool: press, seconds: 6, fits_to: [housing]}
  - {name: gasket, stock: gearbox-gasket, tool: gripper, fits_to: [dowels]}
  - name: cover
    stock: gearbox-cover
    tool: gripper
    seconds: 10
    fits_to: [dowels]
    blocks: [gasket, upper bearings, wheel, magnet]
  - {name: cover bolts, stock: bolt-m5x20, count: 6, tool: nutrunner, seconds: 5, fits_to: [cover]}
  - {name: drain plug, stock: plug-m10, tool: nutrunner, seconds: 5, fits_to: [housing]}
