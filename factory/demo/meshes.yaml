# The areas that the desk gadget's parts can be polished on. `meshes.py` generates the files.
- name: gadget-body-round
  units: mm
  file: gadget-body-round.obj
  areas:
    - name: top
      radius_mm: 8
      stepover_mm: 10
      faces: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21]
    - name: sides
      radius_mm: 8
      stepover_mm: 10
      faces: [22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43,
              44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61,
              62, 63, 64, 65, 66, 67, 68, 69]
    - name: top and sides
      radius_mm: 8
      stepover_mm: 10
      faces: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23,
              24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41,
              42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59,
              60, 61, 62, 63, 64, 65, 66, 67, 68, 69]
- name: gadget-body-square
  units: mm
  file: gadget-body-square.obj
  areas:
    - name: top
      radius_mm: 8
      stepover_mm: 10
      faces: [0, 1]
    - name: sides
      radius_mm: 8
      stepover_mm: 10
      faces: [2, 3, 4, 5, 6, 7, 8, 9]
    - name: top and sides
      radius_mm: 8
      stepover_mm: 10
      faces: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
- name: gadget-body-hexagon
  units: mm
  file: gadget-body-hexagon.obj
  areas:
    - name: top
      radius_mm: 8
      stepover_mm: 10
      faces: [0, 1, 2, 3]
    - name: sides
      radius_mm: 8
      stepover_mm: 10
      faces: [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
    - name: top and sides
      radius_mm: 8
      stepover_mm: 10
      faces: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
- name: gadget-knob
  units: mm
  file: gadget-knob.obj
  areas:
    - name: top and sides
      radius_mm: 6
      stepover_mm: 6
      faces: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23,
              24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41,
              42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59,
              60, 61, 62, 63, 64, 65, 66, 67, 68, 69]
