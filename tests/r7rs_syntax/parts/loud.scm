(DEFINE (LOUD) 'Quiet)
