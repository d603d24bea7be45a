# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,b156xw02-v7.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AU Optronics LVDS and eDP notebook panels

maintainers:
  - Whoever submits this binding <submitter@example.org>

description:
  Notebook panels of 6 bits per colour with one 3.3 V logic supply. The LED
  models contain their LED driver, whose supply, PWM and enable inputs are on
  the panel's connector and have to switch in order with its video. That is
  why the eDP models are not just an edp-panel. The CCFL models need a separate
  inverter.

properties:
  compatible:
    enum:
        # 12.1" 1280x800, LVDS, CCFL
      - auo,b121ew03-v8
        # 15.4" 1440x900, dual-link LVDS, CCFL
      - auo,b154pw02-v1
        # 15.6" 1920x1080, eDP, LED
      - auo,b156han04.4
        # 15.6" 1920x1080, eDP, LED
      - auo,b156htn03.4
        # 15.6" 1366x768, LVDS, LED
      - auo,b156xw02-v7

  backlight: true

  data-mapping:
    description:
      A link has three data pairs. With jeida-24, the fourth is left open.
    enum: [jeida-18, jeida-24]
    default: jeida-18

  ddc-i2c-bus: true

  enable-gpios:
    description: A switch in series with the VDD supply.
    maxItems: 1

  hpd-gpios: true
  label: true

  led-enable-gpios:
    description: The LED driver's enable input.
    maxItems: 1

  no-hpd: true
  panel-timing: true
  port: true
  ports: true

  power-supply:
    description: The VDD input.

  pwms:
    description: The LED driver's dimming input.
    maxItems: 1

  rotation: true

  vled-supply:
    description: The LED driver's supply input.

required:
  - compatible
  - power-supply

dependencies:
  led-enable-gpios: [pwms]
  vled-supply: [pwms]

oneOf:
  - required: [port]
  - required: [ports]

allOf:
  - $ref: panel-common.yaml#

  - if:
      required: [backlight]
    then:
      properties:
        pwms: false

  - if:
      required: [no-hpd]
    then:
      properties:
        hpd-gpios: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b121ew03-v8
              - auo,b154pw02-v1
    then:
      properties:
        pwms: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b156han04.4
              - auo,b156htn03.4
    then:
      properties:
        data-mapping: false
        ddc-i2c-bus: false
    else:
      $ref: /schemas/display/lvds-data-mapping.yaml#
      properties:
        hpd-gpios: false
        no-hpd: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b154pw02-v1
      required: [ports]
    then:
      $ref: /schemas/display/lvds-dual-ports.yaml#
      properties:
        ports:
          properties:
            port@0:
              required: [dual-lvds-odd-pixels]
            port@1:
              required: [dual-lvds-even-pixels]
          required:
            - port@0
            - port@1
    else:
      properties:
        ports: false

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,b156xw02-v7";
        power-supply = <&reg_lcd_3v3>;
        vled-supply = <&reg_lcd_12v>;
        pwms = <&pwm1 0 1000000 0>;
        led-enable-gpios = <&gpio1 5 GPIO_ACTIVE_HIGH>;
        ddc-i2c-bus = <&i2c2>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    panel {
        compatible = "auo,b154pw02-v1";
        power-supply = <&reg_lcd_3v3>;
        backlight = <&inverter>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;
                dual-lvds-odd-pixels;

                endpoint {
                    remote-endpoint = <&lvds0_out>;
                };
            };

            port@1 {
                reg = <1>;
                dual-lvds-even-pixels;

                endpoint {
                    remote-endpoint = <&lvds1_out>;
                };
            };
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    aux-bus {
        panel {
            compatible = "auo,b156han04.4";
            power-supply = <&reg_lcd_3v3>;
            vled-supply = <&reg_lcd_12v>;
            pwms = <&pwm1 0 1000000 0>;
            led-enable-gpios = <&gpio1 5 GPIO_ACTIVE_HIGH>;
            hpd-gpios = <&gpio1 6 GPIO_ACTIVE_HIGH>;

            port {
                endpoint {
                    remote-endpoint = <&edp_out>;
                };
            };
        };
    };
...
