<?php

namespace App;

use Doctrine\DBAL\Connection;
use Symfony\Bundle\FrameworkBundle\Kernel\MicroKernelTrait;
use Symfony\Component\HttpFoundation\Response;
use Symfony\Component\Routing\Attribute\Route;

class Kernel extends \Symfony\Component\HttpKernel\Kernel
{
    use MicroKernelTrait;

    #[Route('/notes')]
    public function notes(Connection $database): Response
    {
        return new Response(implode(',', $database->fetchFirstColumn('SELECT body FROM notes ORDER BY id')));
    }

    #[Route('/add/{body}')]
    public function add(Connection $database, string $body): Response
    {
        return new Response((string) $database->insert('notes', ['body' => $body]));
    }
}
