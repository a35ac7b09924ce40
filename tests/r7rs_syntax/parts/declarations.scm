(import (scheme base))
(export (rename inner exported))
(include "inner.scm")
