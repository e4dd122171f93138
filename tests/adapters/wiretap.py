"""Listens on a broker beside Lotone, and can speak there too."""

import json
import threading
from collections import defaultdict

import jsonschema
import paho.mqtt.client as mqtt

from tests.shared import shared


class Wiretap:
    def __init__(self, broker, topic, at_end, answer=lambda topic, message: None):
        self.topic, self.said, self._answer = topic, defaultdict(list), answer
        self._client, subscribed = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2), threading.Event()
        self._client.on_message = self._hear
        self._client.on_subscribe = lambda *_: subscribed.set()
        self._client.connect("127.0.0.1", broker.port)
        self._client.subscribe(f"{topic}/#")
        self._client.loop_start()
        at_end(self._client.disconnect)
        assert subscribed.wait(30)

    def say(self, topic, message, retain=False):
        payload = message if isinstance(message, bytes) else json.dumps(message)
        self._client.publish(f"{self.topic}/{topic}", payload, 1, retain)

    def _hear(self, client, userdata, message):
        topic = message.topic.removeprefix(f"{self.topic}/")
        if message.payload.startswith(b'{"'):
            self.said[topic].append(json.loads(message.payload))
            self._answer(topic, self.said[topic][-1])

    def assert_valid(self):
        """All that a master control has sent, against the official VDA 5050 schemas."""
        for topic in ("order", "instantActions"):
            schema = json.loads(shared(f"data/vda5050/2.1.0/{topic}.schema").read_text())
            assert self.said[topic]
            for message in self.said[topic]:
                jsonschema.Draft202012Validator(schema).validate(message)
