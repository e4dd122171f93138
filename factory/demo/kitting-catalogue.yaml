# The product and the opening stock of the kitting cell.
products:
  - slug: parts-kit
    name: Parts kit
    description: >-
      A tray with the parts for one pump drive. Two robot arms fill it from bins and a conveyor,
      and every part is inspected before it leaves.
    price: "42.00"
    options:
      - name: gear_colour
        label: Gear
        kind: colour
        choices: [red, green, blue]
        default: red
      - name: gasket_shape
        label: Gasket
        choices: [round, square]
        default: round
      - {name: pulley_flipped, label: Pulley face down, kind: boolean, default: false}
    parts:
      - name: gear
        sources: [{take: "kit-gear-{gear_colour}"}]
        wanted: {colour: "{gear_colour}", shape: hexagon}
        width_mm: 70
        height_mm: 16
      - name: pulley
        sources: [{take: kit-pulley}]
        wanted: {colour: yellow, shape: round, flipped: "{pulley_flipped}"}
        width_mm: 80
        height_mm: 30
      - name: piston
        sources: [{take: kit-piston}]
        wanted: {colour: white, shape: round}
        width_mm: 36
        height_mm: 64
      - name: gasket
        sources: [{take: "kit-gasket-{gasket_shape}"}]
        wanted: {colour: black, shape: "{gasket_shape}"}
        width_mm: 60
        height_mm: 4

stock:
  bin1:
    - {sku: kit-gear-red, name: "Gear, red", quantity: 100}
    - {sku: kit-gear-green, name: "Gear, green", quantity: 100}
  bin2:
    - {sku: kit-pulley, name: Pulley, quantity: 200}
  bin3:
    - {sku: kit-gear-blue, name: "Gear, blue", quantity: 100}
    - {sku: kit-piston, name: Piston, quantity: 200}
  belt1:
    - {sku: kit-gasket-round, name: "Gasket, round", quantity: 100}
    - {sku: kit-gasket-square, name: "Gasket, square", quantity: 100}
