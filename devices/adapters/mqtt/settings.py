from devices.adapters.remote.settings import MqttSettings


class ComponentSettings(MqttSettings):
    example = "mqtts://broker.example/lotone/v1/polisher-2"


class BrokerSettings(MqttSettings):
    example = "mqtts://broker.example/lotone/v1"
