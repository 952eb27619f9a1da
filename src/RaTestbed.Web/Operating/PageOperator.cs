using Microsoft.AspNetCore.Http;
using RaTestbed.Devices;

namespace RaTestbed.Web;

/// <summary>Puts a routine's request on the page, and holds the routine until someone says that it is done.</summary>
internal sealed class PageOperator : IOperator
{
    private volatile Pending? pending;
    private int asked;

    public OperatorRequest? Request => pending?.Request;

    public void Ask(string request, CancellationToken cancellation)
    {
        Pending question = pending = new(new(++asked, request), new());
        try
        {
            question.Answered.Task.Wait(cancellation);
        }
        finally
        {
            pending = null;
        }
    }

    public void Answer(int number)
    {
        if (pending is not { } question || question.Request.Number != number || !question.Answered.TrySetResult())
            throw new RefusedRequestException(StatusCodes.Status409Conflict, "That request is no longer open.");
    }

    private sealed record Pending(OperatorRequest Request, TaskCompletionSource Answered);
}
