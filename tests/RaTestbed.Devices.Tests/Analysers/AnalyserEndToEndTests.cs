namespace RaTestbed.Devices.Tests;

public sealed class ArduinoLiteVnaEndToEndTests() : EndToEndTests("arduino-litevna.toml");

public sealed class BenchAnalyserEndToEndTests() : LongEndToEndTests("bench-analyser.toml");

public sealed class GnuRadioEndToEndTests() : LongEndToEndTests("gnuradio.toml");

public sealed class UsbSensorEndToEndTests() : LongEndToEndTests("usb-sensor.toml");
