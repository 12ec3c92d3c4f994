"""The code of a registered model, for `mlflow.pyfunc.load_model`. hkdist itself never runs it."""

import os
import sys
import tempfile
import zipfile
from importlib.util import find_spec
from typing import Any

from mlflow.models import set_model
from mlflow.pyfunc import PythonModel


def _with_schedule(given: Any) -> Any:
    """JSON gives windows and precedences as `solve` takes them: beside the key "instance"."""
    if not (isinstance(given, dict) and "instance" in given):
        return given
    import hkdist

    schedule = {key: value for key, value in given.items() if key != "instance"}
    return hkdist.as_instance(given["instance"]).scheduled(**schedule)


class MultiplierModel(PythonModel):
    """Takes a list of Instances, or of arrays of points or costs, and returns their multipliers."""

    def load_context(self, context: Any) -> None:
        """Loads the weights that were stored with the model."""
        if find_spec("hkdist") is None:
            self._code = tempfile.TemporaryDirectory()
            with zipfile.ZipFile(context.artifacts["code"]) as bundle:
                bundle.extractall(self._code.name)
            sys.path.append(self._code.name)
        import hkdist

        model_class = os.environ.get("HKDIST_MODEL_CLASS")  # a custom network's
        self.model = hkdist.load_model(context.artifacts["model"], model_class=model_class)

    def predict(self, context: Any, model_input: list[Any], params: Any = None) -> list[Any]:
        """The multipliers of each instance."""
        return [self.model.predict(_with_schedule(instance)) for instance in model_input]


set_model(MultiplierModel())
