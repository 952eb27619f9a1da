using System.ComponentModel;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;

namespace RaTestbed.Web;

[Description("The devices as they were last seen.")]
internal sealed record HealthView(
    [property: Description("Each device and link.")] IReadOnlyList<DeviceView> Devices,
    [property: Description("What ended the last work, and what could not be made safe. New work clears it.")]
        string? Fault,
    [property: Description("What ended the last work, by itself. Null where an alarm has the same cure.")]
        string? Failure,
    [property: Description("What keeps the rig from being safe after a stop or a fault, with each cure once.")]
        IReadOnlyList<NoticeView> Alarms
)
{
    /// <param name="devices">As the lab has them.</param>
    /// <param name="failure">What ended the last work, if it ended badly.</param>
    /// <param name="safety">Null unless the rig was last asked to be safe.</param>
    /// <param name="stopped">Whether a stop asked that.</param>
    public static HealthView Of(IReadOnlyList<DeviceHealth> devices, Exception? failure, Safety? safety, bool stopped)
    {
        // A failure's message goes on to say how safe the rig was then, which a later stop may have changed.
        var fault = failure as DeviceException;
        while (fault?.InnerException is DeviceException first && first.Device == fault.Device)
            fault = first;
        string? cause = (fault ?? failure)?.Message;
        IReadOnlyList<UnsafeDevice> unsafeDevices = safety?.Failures ?? [];
        bool hasAlarm = unsafeDevices.Any(device =>
            fault is not null && (device.Culprit == fault.Device || (device.Cure is { } cure && fault.Cure == cure))
        );
        string?[] account = [cause, unsafeDevices.Count > 0 || fault is not null ? safety?.Words(fault) : null];

        // A transmitter that is switched by hand is no alarm after a job that went well.
        bool wasToBeSafe = stopped || failure is not null || unsafeDevices.Count > 0;
        return new(
            [.. devices.Select(DeviceView.Of)],
            account is [null, null] ? null : string.Join(' ', account.OfType<string>()),
            hasAlarm ? null : cause,
            NoticeView.Of(safety is not null && wasToBeSafe ? AlarmsOf(safety) : [])
        );
    }

    private static IEnumerable<Notice> AlarmsOf(Safety safety)
    {
        foreach (SafetyFault fault in safety.Faults)
            yield return Notice.NotSafe(fault.Devices, fault.Problem, fault.Cure);
        if (safety.RfLeftOn is { } leftOn)
            yield return Notice.RfLeftOn(leftOn);
    }
}
