# The demo's products and opening stock. {colour} stands for the option named colour.
products:
  - slug: desk-gadget
    name: Desk gadget
    description: >-
      A fidget dial in three parts. The body and the knob come off the shelf if we have them in
      your shape and colour, and are printed for you if not.
    price: "18.00"
    options:
      - name: colour
        label: Body colour
        kind: colour
        choices: [blue, red, yellow, green, orange, white, black]
        default: blue
        surcharges: {green: "1.50", orange: "1.50"}
      - name: shape
        label: Shape
        choices: [round, square, hexagon]
        default: hexagon
      - name: knob_colour
        label: Knob colour
        kind: colour
        choices: [blue, red, yellow, green, orange, white, black]
        default: yellow
      - {name: polish, label: Polished, kind: boolean, default: true, surcharges: {"true": "4.00"}}
      - name: polish_area
        label: Polished area of the body
        choices: [top, sides, top and sides]
        default: top and sides
    rules:
      - name: An all-black hexagon is polished, or its edges could not be seen
        when: {colour: [black], shape: [hexagon], knob_colour: [black]}
        then: {polish: [true]}
    parts:
      - name: base
        sources: [{take: gadget-base}]
        wanted: {colour: black, shape: square}
        width_mm: 80
        height_mm: 10
      - name: body
        joins: base
        wanted: {colour: "{colour}", shape: "{shape}", polished: "{polish}"}
        sources:
          - {take: "gadget-body-{shape}-{colour}"}
          - {make_from: "filament-{colour}", quantity: 40}
          - {make_from: filament-white, quantity: 40}
        area: "gadget-body-{shape}/{polish_area}"
        width_mm: 64
        height_mm: 32
      - name: knob
        joins: base
        wanted: {colour: "{knob_colour}", shape: round, polished: "{polish}"}
        sources:
          - {take: "gadget-knob-{knob_colour}"}
          - {make_from: "filament-{knob_colour}", quantity: 8}
          - {make_from: filament-white, quantity: 8}
        area: gadget-knob/top and sides
        width_mm: 26
        height_mm: 18

  - slug: brick-house
    name: Brick house
    description: A house of 26 bricks, with a door and three windows, in the colours you choose.
    price: "14.50"
    options:
      - name: wall_colour
        label: Walls
        kind: colour
        choices: [yellow, white, red, blue, green, orange, black]
        default: yellow
      - name: roof_colour
        label: Roof
        kind: colour
        choices: [red, black, blue, green, orange, yellow, white]
        default: red
    parts:
      - name: house
        design: house.json
        recolour: {yellow: "{wall_colour}", red: "{roof_colour}"}

  - slug: custom-bricks
    name: Your own brick model
    description: Upload a model from LeoCAD, Studio or any LDraw editor, and a robot builds it.
    price: "8.00"
    price_per_brick: "0.25"
    options:
      - {name: design, label: Design, kind: design}
    parts:
      - {name: model, design_option: design}

  - slug: gearbox
    name: Spur gearbox
    description: A single-stage gearbox in a split housing, pressed and bolted together by a robot.
    price: "129.00"
    options: []
    parts:
      - {name: gearbox, design: gearbox.yaml}

stock:
  store:
    - {sku: gadget-base, name: Gadget base, quantity: 200, attributes: {colour: black, shape: square}}
    - sku: gadget-body-round-red
      name: Gadget body, round, red
      quantity: 10
      attributes: {colour: red, shape: round}
    - sku: gadget-body-square-white
      name: Gadget body, square, white
      quantity: 10
      attributes: {colour: white, shape: square}
    - sku: gadget-knob-black
      name: Gadget knob, black
      quantity: 20
      attributes: {colour: black, shape: round}
  printers:
    - {sku: filament-white, name: White filament, unit: g, quantity: 10000, attributes: {colour: white}}
    - {sku: filament-black, name: Black filament, unit: g, quantity: 5000, attributes: {colour: black}}
    - {sku: filament-red, name: Red filament, unit: g, quantity: 5000, attributes: {colour: red}}
    - {sku: filament-blue, name: Blue filament, unit: g, quantity: 5000, attributes: {colour: blue}}
    - {sku: filament-yellow, name: Yellow filament, unit: g, quantity: 5000, attributes: {colour: yellow}}
  assembly:
    - {sku: gearbox-housing, name: Gearbox housing, quantity: 40}
    - {sku: gearbox-cover, name: Gearbox cover, quantity: 40}
    - {sku: gearbox-gasket, name: Gearbox gasket, quantity: 40}
    - {sku: bearing-6002, name: Ball bearing 6002, quantity: 160}
    - {sku: pinion-shaft-z14, name: "Pinion shaft, 14 teeth", quantity: 40}
    - {sku: output-shaft-15, name: "Output shaft, 15 mm", quantity: 40}
    - {sku: spur-gear-z42, name: "Spur gear, 42 teeth", quantity: 40}
    - {sku: key-5x5x16, name: Key 5 x 5 x 16, quantity: 40}
    - {sku: chip-magnet-10, name: "Chip magnet, 10 mm", quantity: 40}
    - {sku: dowel-5x16, name: Dowel 5 x 16, quantity: 80}
    - {sku: bolt-m5x20, name: Bolt M5 x 20, quantity: 240}
    - {sku: plug-m10, name: Drain plug M10, quantity: 40}
  brick-bench:
    - {sku: brick-2x2-yellow, name: "Brick 2 x 2, yellow", quantity: 520}
    - {sku: brick-2x4-yellow, name: "Brick 2 x 4, yellow", quantity: 360}
    - {sku: brick-2x4-red, name: "Brick 2 x 4, red", quantity: 160}

brick_supplier: {name: Demo brick supplier, station: brick-bench}
